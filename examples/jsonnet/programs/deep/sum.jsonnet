// Left lazy, each call keeps its frame, and `acc` is a chain of thunks as long as the loop.
local sum(n, acc) = if n == 0 then acc else sum(n - 1, acc + n) /*!*/;

std.assertEqual(sum(10000, 0) /*!*/, 50005000)
