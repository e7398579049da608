-- The MES of an invented gear factory: 1,200 production lots over 100 days.
create table lots (
  lot_id text, plant text, line text, product text,
  planned_qty integer, good_qty integer, started_at text, shift text
);

with recursive n(i) as (select 1 union all select i + 1 from n where i < 1200)
insert into lots
select
  printf('L-%05d', 24000 + i),
  iif(i % 3 = 0, 'South', 'North'),
  'Line ' || (1 + i * 7 % 4),
  json_extract('["Spur gear 24T", "Spur gear 40T", "Helical gear 32T", "Pinion shaft", "Ring gear"]', '$[' || (i * i % 97 % 5) || ']'),
  200 + 50 * (i * 13 % 7),
  200 + 50 * (i * 13 % 7) - i * i % 17,
  strftime('%Y-%m-%dT%H:%M:%SZ', '2026-03-02 06:00', '+' || ((i - 1) * 2) || ' hours'),
  json_extract('["early", "late", "night"]', '$[' || ((i - 1) / 4 % 3) || ']')
from n;

-- A terminal that loses its line, lots opened before they had a number, and a correction booked as a negative count.
update lots set line = null where rowid % 131 = 0;
update lots set lot_id = null where rowid % 397 = 0;
update lots set good_qty = -12 where rowid in (218, 905);
