using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// Decides which states of a sweep's runs are saved, and what a run goes on from. A run whose state is damaged or
/// corrected begins again, and comes to the same result.
/// </summary>
internal sealed class RunStates(SolverSetup setup, RunSolver solver, IJournalReader journal)
{
    /// <summary>Remembers where a run is stored, if its block holds its state too.</summary>
    public static void Note(OpenPoint open, Run run, RecordId record, int position)
    {
        if (run.State.Length > 0)
        {
            open.StatesInJournal[run.Index] = (record, position);
        }
        else if (run.Status != Status.Failed)
        {
            open.StatesInJournal.Remove(run.Index);
        }
    }

    /// <summary>
    /// What the snapshot store gets of an entry, if anything. A result that has no state needs nothing there, since the
    /// journal holds all of it.
    /// </summary>
    public SavedRun? ToSave(double[] point, RunEntry entry)
    {
        Run run = entry.Run;
        if (entry.Role == RunRole.Start)
        {
            return solver.StartOf(point) is { } origin ? Saved(origin, run, isStart: true) : null;
        }

        bool canGoOn = !run.Status.FellShort() && solver.CanUse(point, run);
        bool addsToJournal = entry.Role == RunRole.Checkpoint || run.State.Length > 0;
        return canGoOn && addsToJournal ? Saved(point, run, isStart: false) : null;
    }

    /// <summary>The furthest that a run has got, with its state.</summary>
    public Run? FindRun(OpenPoint open, int index, FindState find)
    {
        Run? saved = Find(open.Runs.Point, index, isStart: false, find);
        Run? known = open.Runs[index];
        if (known is null || known.Status == Status.Unfinished || saved?.Progress >= known.Progress)
        {
            return saved;
        }

        bool isInJournal = open.StatesInJournal.TryGetValue(index, out (RecordId Record, int Position) place);
        if (isInJournal && journal.Read(place.Record) is StoredBlock { Block: RunBlock block })
        {
            return block.Entries[place.Position].Run;
        }

        return known.LacksState ? saved : known;
    }

    /// <summary>The start of a point's run, as far as it has got.</summary>
    public Run? FindStart(double[] point, int index, FindState find) =>
        solver.StartOf(point) is { } origin ? Find(origin, index, isStart: true, find) : null;

    private SavedRun Saved(double[] point, Run run, bool isStart) =>
        new(SavedRun.NameOf(setup, point, run.Index, isStart), setup.Kind.Revision, run);

    private Run? Find(double[] point, int index, bool isStart, FindState find)
    {
        if (find(SavedRun.NameOf(setup, point, index, isStart)) is not { } saved)
        {
            return null;
        }

        bool stands = setup.Kind.Reads(saved.Revision) && setup.CorrectionOf(saved.Revision, point) is null;
        return stands ? saved.Run : null;
    }
}
