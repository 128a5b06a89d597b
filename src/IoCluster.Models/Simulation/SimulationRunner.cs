using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Carries samples and starts on for one thread, until they meet their goal or are to be saved.</summary>
/// <param name="showsShare">
/// Whether to tell the host what share of a sample is done. That is known only if its goal is also its end.
/// </param>
internal sealed class SimulationRunner(bool showsShare)
{
    /// <summary>
    /// A sample or a start that was returned only to be saved. Keeping it spares drawing its couplings again each
    /// minute.
    /// </summary>
    private IDisposable? _paused;

    /// <summary>If that is a sample, the request that it belongs to.</summary>
    private RunRequest? _pausedRequest;

    /// <param name="request">The sample and its goal.</param>
    /// <param name="host">Its host.</param>
    /// <param name="open">Begins or resumes the sample that the request names.</param>
    public Run Advance(RunRequest request, IRunHost host, Func<ITrajectory> open)
    {
        ITrajectory sample = TakeSample(request, host, open);
        try
        {
            while (sample.Progress < request.Goal)
            {
                sample.Advance();
                if (showsShare)
                {
                    host.Show((double)sample.Progress / request.Goal);
                }

                if (sample.Progress < request.Goal && host.ShouldSave)
                {
                    _paused = sample;
                    _pausedRequest = request;
                    break;
                }
            }

            byte[] state = sample.IsOver ? [] : sample.Save();
            return new Run(request.Index, sample.Progress, Status.Ok, sample.Values) { State = state };
        }
        finally
        {
            DisposeUnlessPaused(sample);
        }
    }

    /// <summary>A start's progress counts its tempering sweeps. When it is whole, its values are its report.</summary>
    public Run AdvanceStart(RunRequest request, IRunHost host, StartKey key)
    {
        TemperedStart start = TakeStart(request, host, key);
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

    private ITrajectory TakeSample(RunRequest request, IRunHost host, Func<ITrajectory> open)
    {
        bool isSame = _pausedRequest?.Index == request.Index && _pausedRequest.Point.SequenceEqual(request.Point);
        if (_paused is ITrajectory paused && isSame && paused.Progress == request.From?.Progress)
        {
            _paused = null;
            paused.Pulse = host.Pulse;
            return paused;
        }

        Release();
        return open();
    }

    private TemperedStart TakeStart(RunRequest request, IRunHost host, StartKey key)
    {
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
