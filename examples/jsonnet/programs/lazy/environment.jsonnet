// go-jsonnet forces a default before its environment exists, and crashes if the default looks there.
local n = 10;
local parameter(a, b=[a]) = a + std.length(b);
local outer(a, key=function(x) x + n) = a + key(a);
local field(a, b={ c: n }) = a + b.c;
local nested(a, key=function(x, y=n) x + y) = a + key(a);
local library(a, key=function(x) std.abs(x)) = a + key(a);
local remainder(a, b=[5 % 2]) = a + b[0];
local member(a, b=['c' in {}]) = a + std.toString(b);
local slice(a, b=['text'[1:]]) = a + b[0];
local each(a, b=[[x for x in [1]]]) = a + b[0][0];
local closed(a, key=function(n) if n == 0 then -1 else n * 2, b={ c: [1] }) = a + key(b.c[0]);

[
  parameter(1 + 1),
  parameter(1 + 1, []) /*!*/,
  outer(1 + 1),
  field(1 + 1),
  nested(1 + 1),
  library(1 + 1),
  remainder(1 + 1),
  member(1 + 1),
  slice(1 + 1),
  each(1 + 1),
  closed(1 + 1) /*!*/,
  { x: 1, local own(a, b=self) = a + b.x, y: own(1 + 1) },
  { x: 1, local root(a, b=[$.x]) = a + b[0], y: root(1 + 1) },
  { x: 1 } + { local base(a, b=[super.x]) = a + b[0], y: base(1 + 1) },
]
