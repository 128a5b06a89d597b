using System.Collections.Concurrent;

namespace IoCluster.Cli.Display;

/// <summary>
/// Writes in order on a thread of its own, so that a full pipe or a paused terminal holds up only that thread.
/// </summary>
internal sealed class WriterThread
{
    private readonly BlockingCollection<Task> _writes = [];
    private Task _latest = Task.CompletedTask;

    public WriterThread() => new Thread(Work) { IsBackground = true, Name = "terminal" }.Start();

    /// <summary>The writes that have not begun.</summary>
    public int Backlog => _writes.Count;

    /// <summary>It is complete when all that has been posted so far is written.</summary>
    public Task Latest => Volatile.Read(ref _latest);

    /// <summary>The task that it returns holds the write's error, if it has one.</summary>
    public Task Post(Action write)
    {
        var task = new Task(write, TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_writes)
        {
            _latest = task;
            _writes.Add(task);
        }

        return task;
    }

    private void Work()
    {
        foreach (Task write in _writes.GetConsumingEnumerable())
        {
            write.RunSynchronously(TaskScheduler.Default);
        }
    }
}
