"""jamlab: a traffic-flow laboratory for the lecture hall."""
