namespace IoCluster.Sweeps.Storage;

/// <summary>The journal cannot be read or written, so the sweep ends. The message says why, and what to do.</summary>
internal sealed class JournalException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>Finds the saved state with a name. One that is damaged counts as missing.</summary>
internal delegate SavedRun? FindState(string name);

/// <summary>Reads a journal and its saved states, with no actors, while a coordinator may be writing them.</summary>
internal interface IJournalReader
{
    /// <summary>The records after the given one, in order, a few at a time.</summary>
    IEnumerable<(RecordId Id, JournalRecord Record)> ReadAfter(RecordId after = default);

    JournalRecord Read(RecordId id);

    /// <summary>
    /// Looks any number of states up over one connection. If the connection breaks, the function is called again.
    /// </summary>
    T WithStates<T>(Func<FindState, T> read);

    /// <summary>Every saved state that is whole, a few at a time.</summary>
    IEnumerable<SavedRun> ReadStates();
}
