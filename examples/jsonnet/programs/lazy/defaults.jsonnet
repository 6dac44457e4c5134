// `tailstrict` forces the defaults too.
local required(a, b=error 'required') = a;
local forward(x, a=b, b=1) = x + a + b;
local constant(a, b=0, c=[], d={}) = a;
local curried(a, b=0) = if b == 0 then function(c) a else null;
local first(a, b) = a;
local apply(f, x) = f(x);
local alias = required;

[
  required(1 + 1),
  required(1 + 1, 2) /*!*/,
  forward(1 + 1),
  constant(1 + 1) /*!*/,
  alias(1 + 1),
  apply(required, 1 + 1),
  (function(a, b=error 'anonymous') a)(1 + 1),
  curried(1) /*!*/ (error 'not b'),
  (local f = curried; f(1)(error 'not b')),
  first(b=error 'named', a=1),
  first(b=1, a=1 + 1) /*!*/,
  (local f = first; f(b=error 'named', a=1)),
  (local f(a, b=first(a, 0) /*!*/) = b; f(1)),
  (local f(first, b=first(error 'parameter', 0)) = b; f(function(a, b) b)),
]
