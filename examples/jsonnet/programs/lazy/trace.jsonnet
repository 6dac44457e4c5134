// Both arguments are needed, but forcing them would swap the messages.
local backwards(a, b) = b + a;

backwards(std.trace('second', 1), std.trace('first', 2))
