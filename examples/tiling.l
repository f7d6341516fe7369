/* Tiles a rectangle with squares that all differ in size. The four models mirror one another.
   l2asp solve examples/tiling.l --show corner */

const width = 33.
const height = 32.

type side = {1, 4, 7, 8, 9, 10, 14, 15, 18}.
type column = {0..width - 1}.
type row = {0..height - 1}.

square(every side).
cell(every column, every row).

// Each square has one place, inside the rectangle.
maybe left(side S, column X) if X + S <= width.
maybe top(side S, row Y) if Y + S <= height.
1 <= |{left(side S, column X)}| <= 1 if square(S).
1 <= |{top(side S, row Y)}| <= 1 if square(S).
corner(side S, column X, row Y) if left(S, X) and top(S, Y).

// Each cell lies under one square.
over_column(side S, column X) if left(S, column L) and L <= X and X < L + S.
over_row(side S, row Y) if top(S, row T) and T <= Y and Y < T + S.
covers(side S, column X, row Y) if over_column(S, X) and over_row(S, Y).
1 <= |{covers(side S, column X, row Y)}| <= 1 if cell(X, Y).
