/* The rules of sudoku. A second file gives the grid, as `given(row, column, digit)`.
   To complete a grid:  l2asp solve examples/sudoku.l examples/sudoku-partial.l --show cell --format table
   To check a full one: l2asp explain examples/sudoku.l examples/sudoku-full.l */

type index = {1..9}.
type digit = {1..9}.
type band = {0..2}.
type step = {1..3}.

input given(index, index, digit).

maybe cell(index R, index C, digit D).
cell(R, C, D) if given(R, C, D).

// A square has one digit, and a row, a column and a box have each digit once.
|{cell(R, C, digit D)}| = 1 for every index R, index C.
|{cell(R, index C, D)}| = 1 for every index R, digit D.
|{cell(index R, C, D)}| = 1 for every index C, digit D.
|{cell(3 * Y + step R, 3 * X + step C, D)}| = 1 for every band Y, band X, digit D.
