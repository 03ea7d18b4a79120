// A tank wall of two thicknesses on a flat floor, in metres. x is the radius and y the axis.
// Mesh it with: gmsh -1 stepped_tank.geo
radius = 10; step = 4; height = 8;

Point(1) = {0, 0, 0};
Point(2) = {radius, 0, 0};
Point(3) = {radius, step, 0};
Point(4) = {radius, height, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};

Physical Curve("floor") = {1};
Physical Curve("lower") = {2};
Physical Curve("upper") = {3};
Physical Point("base") = {2};
Physical Point("step") = {3};
Mesh.MeshSizeMax = 2;
