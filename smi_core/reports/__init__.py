"""Files that leave the product: tables, workbooks and the brief."""
