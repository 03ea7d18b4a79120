"""One nodal circle at a time: edges, poles, joints, ring beams and columns."""
