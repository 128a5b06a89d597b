using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Carries samples and starts on for one thread, until they meet their goal or are to be saved.</summary>
internal sealed class SimulationRunner(SimulationOptions options)
{
    /// <summary>
    /// A sample or a start that was returned only to be saved. Keeping it spares drawing its couplings again each
    /// minute.
    /// </summary>
    private IDisposable? _paused;

    public Run Advance(RunRequest request, IRunHost host)
    {
        Sample sample = TakeSample(request, host);
        try
        {
            while (sample.Progress < request.Goal)
            {
                sample.Advance();
                if (sample.Progress < request.Goal && host.ShouldSave)
                {
                    _paused = sample;
                    break;
                }
            }

            byte[] state = sample.Progress == SampleRecord.Escaped ? [] : sample.Save();
            return new Run(request.Index, sample.Progress, Status.Ok, sample.Record().Values) { State = state };
        }
        finally
        {
            DisposeUnlessPaused(sample);
        }
    }

    /// <summary>The progress of a start counts its sweeps. When it is whole, its values are its report.</summary>
    public Run AdvanceStart(RunRequest request, IRunHost host)
    {
        TemperedStart start = TakeStart(request, host);
        try
        {
            while (!start.IsFinished)
            {
                start.Advance();
                if (!start.IsFinished && host.ShouldSave)
                {
                    _paused = start;
                    return new Run(request.Index, start.Sweeps, Status.Ok, []) { State = start.Save() };
                }
            }

            return new Run(request.Index, Run.Whole, Status.Ok, start.Report.ToValues()) { State = start.Save() };
        }
        finally
        {
            DisposeUnlessPaused(start);
        }
    }

    public void Release()
    {
        _paused?.Dispose();
        _paused = null;
    }

    private Sample TakeSample(RunRequest request, IRunHost host)
    {
        SampleKey key = options.SampleOf(request);
        if (_paused is Sample paused && paused.Key == key && paused.Progress == request.From?.Progress)
        {
            _paused = null;
            paused.Pulse = host.Pulse;
            return paused;
        }

        Release();
        return request.From is { } from
            ? Sample.Resume(key, from.Values, from.State, host.Pulse)
            : Sample.Begin(key, request.Start?.Values ?? [], request.Start?.State ?? [], host.Pulse);
    }

    private TemperedStart TakeStart(RunRequest request, IRunHost host)
    {
        StartKey key = options.StartOf(request);
        if (_paused is TemperedStart paused && paused.Key == key && paused.Sweeps == request.From?.Progress)
        {
            _paused = null;
            paused.Pulse = host.Pulse;
            return paused;
        }

        Release();
        return new TemperedStart(key, request.From?.State ?? [], host.Pulse);
    }

    private void DisposeUnlessPaused(IDisposable work)
    {
        if (_paused != work)
        {
            work.Dispose();
        }
    }
}
