"""The traffic desk of a shift, as the console keeps and paints it."""
