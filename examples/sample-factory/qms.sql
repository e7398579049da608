-- The factory's QMS: 640 inspections, several for some lots and none for others.
create table inspections (
  inspection_id text, lot text, characteristic text,
  measured_mm real, result text, inspector_badge text, inspected_at text
);

with recursive n(i) as (select 1 union all select i + 1 from n where i < 640),
  picked as (select i, 1 + (i * 15 / 8) - i % 3 as lot_number from n)
insert into inspections
select
  printf('Q-%04d', i),
  printf('L-%05d', 24000 + max(lot_number, 1)),
  json_extract('["bore diameter", "runout", "tooth thickness"]', '$[' || (i % 3) || ']'),
  round(json_extract('[25, 0.03, 4.7]', '$[' || (i % 3) || ']') + (i * i % 41 - 20) / 1000.0, 3),
  iif(i * i % 41 > 38, 'fail', 'pass'),
  'B' || (4100 + i * 5 % 9),
  strftime('%Y-%m-%dT%H:%M:%SZ', '2026-03-02 11:30', '+' || (max(lot_number, 1) * 2) || ' hours')
from picked;

-- Results typed by hand, a decimal comma, and inspections that nobody tied to a lot.
update inspections set result = 'OK' where rowid % 113 = 0;
update inspections set measured_mm = replace(measured_mm, '.', ',') where rowid % 151 = 0;
update inspections set lot = null where rowid % 205 = 0;
