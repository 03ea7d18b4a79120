// A hyperboloidal cooling tower, in inches. x is the radius and y the axis.
// Mesh it with: gmsh -1 tower.geo
SetFactory("OpenCASCADE");

throat_r = 1398; throat_z = 4210.32;
base_r = 2187; base_z = 0;
top_r = 1476; top_z = 5397;

// Each side of the throat is its own hyperbola, r^2 = a^2 + k (z - z0)^2, drawn as a spline through points on it.
below = 40; above = 20;
For i In {0:below}
  f = 1 - i / below;
  Point(1 + i) = {Sqrt(throat_r^2 + (base_r^2 - throat_r^2) * f^2), throat_z + (base_z - throat_z) * f, 0};
EndFor
For i In {1:above}
  f = i / above;
  Point(1 + below + i) = {Sqrt(throat_r^2 + (top_r^2 - throat_r^2) * f^2), throat_z + (top_z - throat_z) * f, 0};
EndFor
Spline(1) = {1:1 + below};
Spline(2) = {1 + below:1 + below + above};

Physical Curve("shell") = {1, 2};
Physical Point("base") = {1};
Physical Point("top") = {1 + below + above};
Mesh.MeshSizeMax = 150;
