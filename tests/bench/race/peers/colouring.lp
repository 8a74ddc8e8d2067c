1 { pick(N, C) : colour(C) } 1 :- node(N).
:- edge(A, B), pick(A, C), pick(B, C).
:- fixed(N, C), colour(C), not pick(N, C).
#show pick/2.
