"""Files as bytes: finding, unpacking, decoding, hashing and writing them."""
