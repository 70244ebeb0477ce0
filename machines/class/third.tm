; a^n b^n, with two halting states whose names do not say which accepts.
0     a _ r right
0     _ _ * halt-up
0     b b * halt-down
right _ _ l last
right * * r right
last  b _ l left
last  * * * halt-down
left  _ _ r 0
left  * * l left
