// An argument that is the rest of the loop is needed, but is left to the callee.
local checked(ok, x) = assert ok; x;
local down(n) = if n == 0 then 0 else checked(n > 0, down(n - 1) /*!*/);
local sum(n) = if n == 0 then 0 else checked(n > 0, n + sum(n - 1) /*!*/) /*!*/;

[down(10) /*!*/, sum(10) /*!*/]
