"""A study's report, slides and workbook of tables. All three are made from the same sections."""
