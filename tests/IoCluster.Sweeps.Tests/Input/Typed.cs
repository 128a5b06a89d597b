using IoCluster.Models;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Tests.Input;

/// <summary>Requests and sweeps of the real solvers, from options in one text.</summary>
internal static class Typed
{
    /// <summary>From options such as "--T 1 --gamma 0,2".</summary>
    public static Request Options(string text)
    {
        IEnumerable<string[]> pairs = text.Trim().Split(' ').Chunk(2);
        return new Request(pairs.Select(pair => Entry.Option(pair[0].TrimStart('-'), pair[1])));
    }

    /// <summary>From options such as "--T 1 --gamma 0,2", or "T=1 gamma=0,2" for short.</summary>
    public static Sweep SweepOf(string text) => Sweep.From(BuiltIn.Catalog, Options(text.Replace('=', ' ')));
}
