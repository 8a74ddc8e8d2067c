set(X) :- exclusive(X, _).
N { at(C, S) : slot(S, _), not away(C, S) } N :- course(C, N, _).
1 { in(C, S, R) : room(R) } 1 :- at(C, S).
:- room(R), slot(S, _), #count { C : in(C, S, R) } > 1.
:- set(X), slot(S, _), #count { C : at(C, S), exclusive(X, C) } > 1.
% Redundant, but it spares the solver a pigeonhole proof.
:- slot(S, _), #count { C : at(C, S) } > rooms.

taught(C, D) :- at(C, S), slot(S, D).
short(C, K) :- course(C, _, Least), K = 1..Least, #count { D : taught(C, D) } < K.
used(C, R) :- in(C, _, R).
extra(C, K) :- course(C, N, _), K = 2..N, #count { R : used(C, R) } >= K.
busy(Q, S) :- curriculum(Q), exclusive(Q, C), at(C, S).
alone(Q, S) :- busy(Q, S), slot(S, D), not busy(Q, T) : slot(T, D), |T - S| = 1.

#minimize {
  P, standing, C, S : in(C, S, R), standing(C, R, P);
  5, short, C, K : short(C, K);
  1, extra, C, K : extra(C, K);
  2, alone, Q, S : alone(Q, S)
}.
#show.
#show pick(C, S * rooms + R) : in(C, S, R).
