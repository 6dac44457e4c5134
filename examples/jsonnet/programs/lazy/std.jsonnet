// Under another `std`, its functions need nothing. In Jsonnet 0.18, nor do the operators that stand for them.
local real(a, b) = std.length(a) % b;
local lazily(x) = std.length(std.makeArray(1, function(i) x));
local fold(x) = std.foldl(function(a, b) b, [1], x);

[real('a' + 'b', 1 + 1) /*!*/, lazily(error 'element'), std.type(function() fold(error 'start'))] + (
  local std = { length(x): 0, mod(a, b): 0, slice(a, b, c, d): 0 };
  local size(x) = std.length(x), rest(a, b) = a % b, tail(xs) = xs[1:];
  [size(error 'length'), rest(2 + 3, 1 + 1), tail('a' + 'b')]
)
