// That `acc` is needed shows only through `twice` and `adder`, and the two loops call one another.
local twice(f, x) = f(f(x));
local adder(n) = function(x) x + n;

local even(n, acc) = if n == 0 then acc else odd(n - 1, twice(adder(n), acc) /*!*/) /*!*/,
      odd(n, acc) = if n == 0 then acc else even(n - 1, adder(1) /*!*/ (acc) /*!*/) /*!*/;

std.assertEqual(even(5000, 0) /*!*/, 12507500)
