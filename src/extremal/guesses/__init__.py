"""Starting points and step lengths, mostly in floats. No certificate rests on them."""
