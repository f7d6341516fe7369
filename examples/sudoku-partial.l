/* A grid for sudoku.l to complete. It has one solution. */

given(1, 4, 2).
given(1, 6, 4).
given(1, 7, 1).

given(2, 3, 5).
given(2, 5, 8).
given(2, 7, 4).
given(2, 9, 2).

given(3, 1, 4).
given(3, 2, 6).
given(3, 6, 1).
given(3, 7, 9).

given(4, 2, 2).
given(4, 5, 5).
given(4, 9, 4).

given(5, 1, 6).
given(5, 2, 3).
given(5, 4, 1).

given(6, 1, 8).
given(6, 3, 9).
given(6, 6, 6).
given(6, 9, 1).

given(8, 3, 8).
given(8, 5, 9).
given(8, 7, 2).
given(8, 9, 7).

given(9, 2, 4).
given(9, 3, 7).
given(9, 6, 5).
