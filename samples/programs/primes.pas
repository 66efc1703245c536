program primes;
var n, d, count: integer;
    prime: boolean;
begin
  count := 0;
  for n := 2 to 30 do
  begin
    prime := true;
    d := 2;
    while prime and (d * d <= n) do
      if n mod d = 0 then prime := false else d := d + 1;
    if prime then
    begin
      write(n, ' ');
      count := count + 1
    end
  end;
  writeln('(', count, ' primes)')
end.
