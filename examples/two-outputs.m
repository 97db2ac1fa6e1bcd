% Three states and two outputs. Both characteristic polynomials are irreducible cubics.
A = [0.5 0.2 0; -0.3 0.1 0.4; 0.1 0 -0.6];
B = [1 0; 0.5 1; 0 -1];
C = [-1.5 0.3 0; 0.2 0.4 0.9];
D = eye(2);
