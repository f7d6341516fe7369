/* The rules of sudoku. A second file gives the grid, as `given(row, column, digit)`.
   To complete a grid:  l2asp solve examples/sudoku.l examples/sudoku-partial.l --show cell
   To check a full one: l2asp explain examples/sudoku.l examples/sudoku-full.l */

type index = {1..9}.
type digit = {1..9}.
type band = {0..2}.
type step = {1..3}.

maybe cell(index R, index C, digit D).
cell(index R, index C, digit D) if given(R, C, D).

square(every index, every index).
line_needs(every index, every digit).
box_needs(every band, every band, every digit).

1 <= |{cell(index R, index C, digit D)}| <= 1 if square(R, C).
1 <= |{cell(index R, index C, digit D)}| <= 1 if line_needs(R, D).
1 <= |{cell(index R, index C, digit D)}| <= 1 if line_needs(C, D).
1 <= |{cell(3 * band Y + step R, 3 * band X + step C, digit D)}| <= 1 if box_needs(Y, X, D).
