"""Reading and writing what users bring: model files, tables and meshes."""
