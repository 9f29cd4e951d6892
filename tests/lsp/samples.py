SHAPES = """\
// Plane figures.

Shape : visitor {}

// A round one.
Circle : Shape {
  radius;  // In metres.
}
Square : Shape { side; }

// How much room a shape takes, times `scale`.
def area = visitor {
  (Circle c <scale> -> 3 * c.radius * c.radius * scale)
  (Square[side] <scale> -> side * side * scale)
}
def _secret = 1
def unit = _secret
"""
