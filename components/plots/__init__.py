"""Results as plot descriptions. They know no state and no toolkit, so the page, the files and Python share them."""
