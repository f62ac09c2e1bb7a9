"""Reading and writing measured data, and plotting it."""
