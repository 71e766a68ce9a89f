# Opens the servers, without TLS, to workers on a network that you trust. Set PUBLISH_ADDRESS to this
# machine's address there, and add this file: -f docker/compose.yaml -f docker/compose.publish.yaml
services:
  postgres:
    ports:
      - ${PUBLISH_ADDRESS:?name the address to listen on}:5432:5432
  redis:
    ports:
      - ${PUBLISH_ADDRESS:?name the address to listen on}:6379:6379
