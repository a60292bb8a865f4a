"""What the words in a file mean: units, ions, the headings of columns, and remarks."""
