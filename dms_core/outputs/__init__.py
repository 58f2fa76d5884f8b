"""Charts, tables, workbooks and reports."""
