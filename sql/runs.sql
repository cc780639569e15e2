CREATE MACRO duckmbe_runs() AS TABLE
SELECT unnest(duckmbe_finished_runs($own._owner()), recursive := true);
