"""Read tables as people save them: CSV files and workbooks."""
