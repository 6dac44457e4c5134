// A loop in an object's local, whose state is an object.
{
  local scan(text, i, state) =
    if i == std.length(text) then state
    else if text[i] == ' ' then scan(text, i + 1, state) /*!*/
    else scan(text, i + 1, state { [text[i]]: true }) /*!*/,

  local letters = scan(std.repeat('to be or not ', 100), 0, {}) /*!*/,
  ok: std.assertEqual(std.objectFields(letters), ['b', 'e', 'n', 'o', 'r', 't']),
}.ok
