CREATE SPECIFICATION rostering (
  -- A NULL shift is a free day.
  CREATE VIEW duty AS
    SELECT staff.id AS person, day.id AS day, CHOOSE(SELECT id AS shift, minutes FROM shift)
    FROM staff CROSS JOIN day

  CREATE VIEW turnout AS
    SELECT cover.day, cover.shift, cover.wanted, cover.under_cost, cover.over_cost, COUNT(duty.person) AS heads
    FROM cover LEFT JOIN duty ON duty.day = cover.day AND duty.shift = cover.shift
    GROUP BY cover.day, cover.shift, cover.wanted, cover.under_cost, cover.over_cost

  CHECK free_on_holiday (NOT EXISTS (
    SELECT duty.person, duty.day FROM holiday
    JOIN duty ON duty.person = holiday.staff AND duty.day = holiday.day
    WHERE duty.shift IS NOT NULL))
  CHECK rotation (NOT EXISTS (
    SELECT today.person, today.day FROM cannot_follow
    JOIN duty today ON today.shift = cannot_follow.earlier
    JOIN duty tomorrow ON tomorrow.shift = cannot_follow.later
    WHERE tomorrow.person = today.person AND tomorrow.day = today.day + 1))
  CHECK shifts_of_a_kind (NOT EXISTS (
    SELECT quota.staff, quota.shift FROM quota JOIN duty ON duty.person = quota.staff AND duty.shift = quota.shift
    GROUP BY quota.staff, quota.shift, quota.most HAVING COUNT(*) > quota.most))
  CHECK workload (NOT EXISTS (
    SELECT staff.id FROM duty JOIN staff ON staff.id = duty.person
    GROUP BY staff.id, staff.min_minutes, staff.max_minutes
    HAVING SUM(COALESCE(duty.minutes, 0)) < staff.min_minutes OR SUM(COALESCE(duty.minutes, 0)) > staff.max_minutes))
  CHECK no_long_stint (NOT EXISTS (
    SELECT staff.id, opening.id AS opening_day FROM duty
    JOIN staff ON staff.id = duty.person
    JOIN day opening ON duty.day >= opening.id AND duty.day <= opening.id + staff.max_run
    WHERE duty.shift IS NOT NULL
    GROUP BY staff.id, opening.id, staff.max_run HAVING COUNT(*) > staff.max_run))
  CHECK no_short_stint (NOT EXISTS (
    SELECT began.person, began.day FROM duty began
    JOIN staff ON staff.id = began.person
    JOIN duty eve ON eve.person = began.person AND eve.day = began.day - 1
    JOIN duty soon ON soon.person = began.person AND soon.day > began.day AND soon.day < began.day + staff.min_run
    WHERE eve.shift IS NULL AND began.shift IS NOT NULL AND soon.shift IS NULL))
  CHECK no_short_rest (NOT EXISTS (
    SELECT began.person, began.day FROM duty began
    JOIN staff ON staff.id = began.person
    JOIN duty eve ON eve.person = began.person AND eve.day = began.day - 1
    JOIN duty soon ON soon.person = began.person AND soon.day > began.day AND soon.day < began.day + staff.min_break
    WHERE eve.shift IS NOT NULL AND began.shift IS NULL AND soon.shift IS NOT NULL))
  CHECK few_weekends (NOT EXISTS (
    SELECT staff.id FROM duty JOIN day ON day.id = duty.day JOIN staff ON staff.id = duty.person
    WHERE duty.shift IS NOT NULL AND day.is_weekend
    GROUP BY staff.id, staff.max_weekends HAVING COUNT(DISTINCT day.week) > staff.max_weekends))

  MINIMIZE shortage (SELECT SUM(under_cost * (wanted - heads)) FROM turnout WHERE heads < wanted)
  MINIMIZE surplus (SELECT SUM(over_cost * (heads - wanted)) FROM turnout WHERE heads > wanted)
  MINIMIZE not_given (
    SELECT SUM(wish.cost) FROM wish JOIN duty ON duty.person = wish.staff AND duty.day = wish.day
    WHERE wish.to_work AND (duty.shift IS NULL OR duty.shift <> wish.shift))
  MINIMIZE not_spared (
    SELECT SUM(wish.cost) FROM wish JOIN duty ON duty.person = wish.staff AND duty.day = wish.day
    WHERE NOT wish.to_work AND duty.shift = wish.shift)
);
