using IoCluster.Sweeps.Solvers;
using LinqToDB;
using LinqToDB.Async;
using LinqToDB.Data;

namespace IoCluster.Cluster;

/// <summary>
/// The library through which Akka writes the journal is slow over its first query, and the default solver over its
/// first point. Both would come after Akka's own start, so a spare core goes through them meanwhile. That shortens the
/// README's first sweep by a sixth: by 0.3 s of 1.96 s, in the median of 40 pairs with and without it on two cores.
/// Nothing here touches a file or a result.
/// </summary>
internal static class Rehearsal
{
    public static void Begin(SolverKind? likelySolver)
    {
        if (Environment.ProcessorCount > 1)
        {
            // It has a thread of its own, since Akka's start needs those of the pool.
            // Whatever fails here fails again where it counts, and is reported there.
            _ = ActorSystems.OnOwnThread(() => RunAsync(likelySolver));
        }
    }

    private static async Task RunAsync(SolverKind? solver)
    {
        DataOptions inMemory = new DataOptions().UseConnectionString(ProviderName.SQLiteMS, "Data Source=:memory:");
        await using (var database = new DataConnection(inMemory))
        {
            await using DataConnectionTransaction transaction = await database.BeginTransactionAsync();
            ITable<Line> lines = await database.CreateTableAsync<Line>();
            string name = "sweep";
            await lines.Where(line => line.Name == name).Select(line => (long?)line.Number).MaxAsync();
            await database.InsertAsync(new Line());
            await lines.BulkCopyAsync(
                new BulkCopyOptions(BulkCopyType: BulkCopyType.MultipleRows, UseParameters: true), [new Line()]);
            await transaction.CommitAsync();
        }

        if (solver is not null)
        {
            new LoneHost(new SolverSetup(solver)).Solve(solver.Probe.Point);
        }
    }

    /// <summary>It has the kinds of column that a journal has.</summary>
    private sealed record Line(
        string Name = "", long Number = 0, bool Deleted = false, int? Code = 0, byte[]? Bytes = null);
}
