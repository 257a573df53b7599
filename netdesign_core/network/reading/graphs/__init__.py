"""The file formats made for graphs: GraphML, GEXF, GML, Pajek, Matrix Market and JSON."""
