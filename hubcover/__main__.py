from hubcover.cli import main

main()
