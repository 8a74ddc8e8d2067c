day(0..days - 1).
{ on(P, D, S) : shift(S, _) } 1 :- person(P), day(D), not holiday(P, D).
works(P, D) :- on(P, D, _).

:- on(P, D, S), bars(S, T), on(P, D + 1, T).
:- most(P, S, N), #count { D : on(P, D, S) } > N.
:- minutes(P, Least, Most), not Least <= #sum { M, D : on(P, D, S), shift(S, M) } <= Most.
:- runs(P, Longest, _, _), day(D), day(D + Longest), works(P, E) : E = D..D + Longest.
:- runs(P, _, Shortest, _), works(P, D), D > 0, not works(P, D - 1), day(E), D < E, E < D + Shortest, not works(P, E).
:- runs(P, _, _, Rest), works(P, D - 1), day(D), not works(P, D), works(P, E), D < E, E < D + Rest.
:- weekends(P, N), #count { D / 7 : works(P, D), D \ 7 >= 5 } > N.

under(D, S, K, Cost) :- cover(D, S, N, Cost, _), K = 1..N, #count { P : on(P, D, S) } < K.
over(D, S, K, Cost) :- cover(D, S, N, _, Cost), K = N + 1..people, #count { P : on(P, D, S) } >= K.

#minimize {
  Cost, under, D, S, K : under(D, S, K, Cost);
  Cost, over, D, S, K : over(D, S, K, Cost);
  Cost, wish, W : wish(W, P, D, S, Cost, 1), not on(P, D, S);
  Cost, wish, W : wish(W, P, D, S, Cost, 0), on(P, D, S)
}.
#show.
#show pick(P * days + D, S) : on(P, D, S).
