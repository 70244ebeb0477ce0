# 1 if the input is odd and 0 if it is even, in the table form.
# It rubs out the ones while it alternates between two pairs of rows.

|          | 0      | 1           |
|----------|--------|-------------|
| Even     | 0,Done | 0,LeaveEven |
| LeaveEven| R,Odd  |             |
| Odd      | 1,Done | 0,LeaveOdd  |
| LeaveOdd | R,Even |             |
