"""Reads users' data as it is. Where its content leaves a doubt, the reading stops and names the option.

`loading` drives a reading through these steps:

    bytes to cells      sources, text, delimited, workbook, sheets, sections
    what is where       catalog, choosing, unnamed, triangles, vocabulary
    cells to values     gathering, with matrix, table, nodes or benchmark for each layout
    values to data      assembly, coordinates

`arrays` enters at the last step. `network_file` reads a network, and `inspection` describes a reading.
"""
