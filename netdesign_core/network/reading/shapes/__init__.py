"""The shapes in which a table can hold a network: edge list, matrix, survey and so on."""
