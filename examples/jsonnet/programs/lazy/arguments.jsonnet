// Each `error` would stop the program if it were forced.
local choose(c, a, b) = if c then a else b;
local first(a, b) = a;
local either(a, b) = a || b;
local checked(x, message) = assert x > 0 : message; x;
local later(x) = function(y) x + y;
local wrap(x) = [x];
local each(xs, y) = [y for x in xs];
local thunk(x) = function() x;
local apply(f, x) = f(x);

[
  choose(true, 1, error 'branch'),
  first(1, error 'unused'),
  first(1, 1e999),
  first(1, { [error 'name']: 1 }),
  first(1 + 1, [error 'element']) /*!*/,
  either(true, error 'operand'),
  checked(1, error 'message'),
  std.type(later(error 'closure')),
  std.length(wrap(error 'element')),
  each([], error 'item'),
  std.type(thunk(error 'body')),
  apply(function(x) 1, error 'ignored'),
  apply(function(x) x, 1 + 1) /*!*/,
]
