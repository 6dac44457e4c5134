// Any method may be overridden, so no call through `self`, `super` or `$` is marked.
local need(x) = x;
local ignore(x) = 'name';
local base = {
  f(x):: x,
  bySelf: self.f(error 'self'),
  byDollar: $.f(error 'dollar'),
};
local boxed(x) = { assert x > 0, field: x };

[
  base { f(x):: 1 },
  { f(x):: 2 } + { f(x):: x, bySuper: super.f(error 'super') },
  { f(x, y=error 'default'):: x }.f(1),
  std.type(boxed(error 'field')),
  { local ignore(x) = x, [ignore(error 'outer scope')]: ignore(1) /*!*/ },
  { local ignore(x) = x, [ignore(error 'outer scope')]: ignore(i) /*!*/ for i in [1] },
  { local need(x) = 3, a: need(error 'inner scope') },
  [need(error 'loop variable') for need in [ignore]],
  { assert need(self.a) /*!*/ > 0, a: 1, m(x):: need(x) /*!*/ },
]
