"""Starting points, step lengths and proposed closed forms. No certificate rests on them."""
