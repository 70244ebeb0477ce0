; a^n b^n: rub out an a on the left and a b on the right, until nothing is left.
0     a _ r right
0     _ _ * halt-Y
0     b b * halt-N
right _ _ l last
right * * r right
last  b _ l left
last  * * * halt-N
left  _ _ r 0
left  * * l left
