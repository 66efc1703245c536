program nested;

procedure count(depth: integer);
var total: integer;

  procedure add(amount: integer);
  begin
    total := total + amount
  end;

begin
  total := 0;
  add(depth);
  if depth > 1 then count(depth - 1);
  add(10);
  writeln(total)
end;

begin
  count(2)
end.
