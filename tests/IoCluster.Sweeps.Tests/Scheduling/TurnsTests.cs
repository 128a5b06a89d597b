using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Sweeps.Tests.Scheduling;

public class TurnsTests
{
    [Fact]
    public void Equal_priorities_share_unequal_workers_evenly_and_a_lower_one_gets_nothing()
    {
        var random = new Random(17);
        for (int trial = 0; trial < 200; trial++)
        {
            int[] workers = [.. Enumerable.Range(0, random.Next(1, 12)).Select(_ => random.Next(1, 64))];
            Seat[] equals = [.. Enumerable.Range(1, random.Next(2, 8)).Select(id => SeatOf(id, priority: 3))];
            Seat[] seats = [SeatOf(0, priority: 2), .. equals];

            Dictionary<SweepId, long> used = Share(seats, workers, beats: 600, (_, _) => true);

            double fair = 600.0 * workers.Sum() / equals.Length;
            Assert.Equal(0, used[seats[0].Sweep]);
            Assert.All(equals, seat => Assert.InRange(used[seat.Sweep] / fair, 0.95, 1.05));
        }
    }

    [Fact]
    public void A_sweep_whose_few_tasks_are_on_one_worker_has_all_of_that_worker()
    {
        Seat few = SeatOf(1);
        Seat many = SeatOf(2);

        Dictionary<SweepId, long> used =
            Share([few, many], [4, 4], beats: 100, (sweep, worker) => sweep == many.Sweep || worker == 0);

        Assert.InRange(used[few.Sweep], 380, 400);
        Assert.Equal(800, used.Values.Sum());
    }

    [Fact]
    public void A_sweep_that_was_idle_for_long_goes_first_only_for_a_moment()
    {
        Seat idle = SeatOf(1);
        Seat busy = SeatOf(2);
        Share([idle, busy], [8], beats: 10_000, (sweep, _) => sweep == busy.Sweep);
        Assert.Equal(idle.Sweep, Turns.Order([busy, idle])[0].Sweep);

        Dictionary<SweepId, long> used = Share([idle, busy], [8], beats: 40, (_, _) => true);

        Assert.InRange(used[busy.Sweep], 0.45 * 320, 0.5 * 320);
    }

    [Fact]
    public void More_equal_sweeps_than_can_be_open_all_get_the_same_time()
    {
        List<Contender> sweeps = [.. Enumerable.Range(0, 20).Select(number => Waiting(number, priority: 0))];
        int[] minutesOpen = new int[sweeps.Count];
        for (int minute = 1; minute <= 1000; minute++)
        {
            TimeSpan now = TimeSpan.FromMinutes(minute);
            QueueEntry[] chosen = Lineup.Choose(sweeps, now);
            Assert.Equal(Lineup.MostOpen, chosen.Length);
            for (int i = 0; i < sweeps.Count; i++)
            {
                bool isOpen = chosen.Contains(sweeps[i].Entry);
                TimeSpan since = isOpen == sweeps[i].IsOpen ? sweeps[i].Since : now;
                int turns = sweeps[i].Turns + (isOpen && !sweeps[i].IsOpen ? 1 : 0);
                sweeps[i] = new Contender(sweeps[i].Entry, isOpen, since, HasAdvanced: isOpen) { Turns = turns };
                minutesOpen[i] += isOpen ? 1 : 0;
            }
        }

        Assert.All(minutesOpen, minutes => Assert.InRange(minutes, 380, 420));
    }

    [Fact]
    public void A_sweep_that_has_finished_nothing_gives_way_only_to_a_higher_priority()
    {
        Contender[] open =
            [.. Enumerable.Range(0, Lineup.MostOpen).Select(number => Waiting(number, 0) with { IsOpen = true })];
        Contender equal = Waiting(100, priority: 0);
        Contender urgent = Waiting(101, priority: 1);

        QueueEntry[] chosen = Lineup.Choose([.. open, equal, urgent], TimeSpan.FromDays(1));

        Assert.Contains(urgent.Entry, chosen);
        Assert.DoesNotContain(equal.Entry, chosen);
    }

    [Fact]
    public void Sweeps_that_no_worker_can_take_let_a_lower_priority_in_and_try_again_later()
    {
        Contender[] stuck = [.. Enumerable.Range(0, Lineup.MostOpen).Select(number => Waiting(number, priority: 1))];
        Contender[] stuckOpen = [.. stuck.Select(sweep => sweep with { IsOpen = true, IsStuck = true })];
        Contender low = Waiting(100, priority: 0);
        Assert.DoesNotContain(low.Entry, Lineup.Choose([.. stuckOpen, low], Lineup.Turn / 2));
        Assert.Contains(low.Entry, Lineup.Choose([.. stuckOpen, low], Lineup.Turn));

        Contender closed = stuck[0] with { IsStuck = true };
        Contender[] lows = [.. Enumerable.Range(100, Lineup.MostOpen).Select(number => Waiting(number, priority: 0))];
        Assert.DoesNotContain(closed.Entry, Lineup.Choose([closed, .. lows], Lineup.Turn / 2));
        Assert.Contains(closed.Entry, Lineup.Choose([closed, .. lows], Lineup.Turn));
    }

    private static Seat SeatOf(int id, int priority = 0) => new(new(id), new Quarantine()) { Priority = priority };

    private static Contender Waiting(int number, int priority)
    {
        DateTimeOffset entered = DateTimeOffset.UnixEpoch.AddSeconds(number);
        var entry = new QueueEntry($"/runs/{number}", priority, entered, Guid.NewGuid(), "", Retry: false);
        return new Contender(entry, IsOpen: false, TimeSpan.Zero, HasAdvanced: false);
    }

    /// <summary>At each beat, a worker gives all its threads to the first sweep that has work for it.</summary>
    private static Dictionary<SweepId, long> Share(
        Seat[] seats, int[] workers, int beats, Func<SweepId, int, bool> hasWork)
    {
        Dictionary<SweepId, long> used = seats.ToDictionary(seat => seat.Sweep, _ => 0L);
        TaskPulse[][] held = [.. workers.Select(_ => Array.Empty<TaskPulse>())];
        for (int beat = 0; beat < beats; beat++)
        {
            foreach ((int worker, int threads) in workers.Index())
            {
                Turns.Charge(seats, held[worker], workers.Sum());
                SweepId first = Turns.Order(seats).First(standing => hasWork(standing.Sweep, worker)).Sweep;
                held[worker] = [.. Enumerable.Repeat(new TaskPulse(default, Pulses: 1) { Sweep = first }, threads)];
                used[first] += threads;
            }
        }

        return used;
    }
}
