// A pressure vessel on a skirt, in millimetres, with a hemispherical bottom and a torispherical head.
// x is the radius and y the axis. Mesh it with: gmsh -1 domed_vessel.geo
radius = 1000; height = 3000; skirt = 1500;
crown = 2000; knuckle = 200;

// The crown touches the knuckle on the line through their centres.
sine = (radius - knuckle) / (crown - knuckle);
cosine = Sqrt(1 - sine^2);
center = height - (crown - knuckle) * cosine;

Point(1) = {0, -radius, 0};
Point(2) = {radius, 0, 0};
Point(3) = {radius, height, 0};
Point(4) = {crown * sine, center + crown * cosine, 0};
Point(5) = {0, center + crown, 0};
Point(6) = {radius, -skirt, 0};
Point(7) = {0, 0, 0};
Point(8) = {radius - knuckle, height, 0};
Point(9) = {0, center, 0};
Circle(1) = {1, 7, 2};
Line(2) = {2, 3};
Circle(3) = {3, 8, 4};
Circle(4) = {4, 9, 5};
Line(5) = {6, 2};

Physical Curve("bottom") = {1};
Physical Curve("wall") = {2};
Physical Curve("head") = {3, 4};
Physical Curve("skirt") = {5};
Physical Point("foot") = {6};
Physical Point("apex") = {5};
Mesh.MeshSizeMax = 500;
Mesh.ElementOrder = 2;
