1 { pick(A, B) : road(A, B, _) } 1 :- city(A).
1 { pick(A, B) : road(A, B, _) } 1 :- city(B).
reached(B) :- pick(0, B).
reached(B) :- reached(A), pick(A, B).
:- city(A), not reached(A).
#minimize { Km, A : pick(A, B), road(A, B, Km) }.
#show pick/2.
