-- The lines of the machines' event stream. Their ids are too long for a double, some lack the machine,
-- some were cut off by a restarting gateway, and some are the gateway's own heartbeats.
with recursive n(i) as (select 1 union all select i + 1 from n where i < 2400),
  events as (
    select i, json_object(
      'event_id', 7300000000000000000 + i * 7,
      'machine', iif(i % 331 = 0, null, json_extract('["HOB-1", "HOB-2", "GRIND-1", "GRIND-2", "WASH-1"]', '$[' || (i * 3 % 5) || ']')),
      'type', case when i % 20 = 0 then 'heartbeat' when i % 53 = 0 then 'alarm' when i % 2 = 1 then 'cycle_start' else 'cycle_end' end,
      'lot_id', printf('L-%05d', 24001 + (i - 1) / 2),
      'at', strftime('%Y-%m-%dT%H:%M:%SZ', '2026-03-02 06:05', '+' || (i - 1) || ' hours'),
      'readings', json_object('spindle_rpm', 1400 + i * i % 260, 'coolant_c', json(printf('%.2f', 21 + i * 37 % 60 / 10.0)))
    ) as line
    from n
  )
select iif(i % 587 = 0, substr(line, 1, length(line) - 2), line) as line from events;
