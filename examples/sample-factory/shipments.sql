-- The lines of the shipping office's spreadsheet, as Excel saves it in Germany: a title, semicolons, decimal commas
-- and days first. Some lots were typed in lower case or left out, and one date is not in the calendar.
with recursive n(i) as (select 1 union all select i + 1 from n where i < 900)
select 'Shipments, spring 2026;;;;' as line
union all select ';;;;'
union all select 'Delivery;Lot;Customer;Shipped;Weight kg'
union all select printf('D-%04d;%s;%s;%s;%s',
  i,
  case when i % 283 = 0 then '' when i % 41 = 0 then printf('l-%05d ', 24000 + i) else printf('L-%05d', 24000 + i) end,
  json_extract('["Conveyor works", "Pump assembly", "Wind drives", "Spare parts depot"]', '$[' || (i * i % 11 % 4) || ']'),
  iif(i = 700, '31.04.2026', strftime('%d.%m.%Y', '2026-03-04', '+' || (i * 2) || ' hours')),
  replace(printf('%.2f', 180 + i * 53 % 700 / 2.0), '.', ','))
from n;
