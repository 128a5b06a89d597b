using IoCluster.Sweeps.Solvers;
using LinqToDB;
using LinqToDB.Async;
using LinqToDB.Data;

namespace IoCluster.Cluster;

/// <summary>
/// The library through which Akka writes the journal takes a quarter of a second over its first query, and the default
/// solver a tenth over its first point. Both would come after Akka's own start. Going through them on a spare core
/// meanwhile brings the first result forward by that much. Nothing here touches a file or a result.
/// </summary>
internal static class Rehearsal
{
    public static void Begin(Catalog catalog)
    {
        if (Environment.ProcessorCount > 1)
        {
            // It has a thread of its own, since Akka's start needs those of the pool.
            // Whatever fails here fails again where it counts, and is reported there.
            _ = ActorSystems.OnOwnThread(() => RunAsync(catalog));
        }
    }

    private static async Task RunAsync(Catalog catalog)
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

        SolverKind usual = catalog.Kinds[0];
        new LoneHost(new SolverSetup(usual)).Solve(usual.Probe.Point);
    }

    /// <summary>It has the kinds of column that a journal has.</summary>
    private sealed record Line(
        string Name = "", long Number = 0, bool Deleted = false, int? Code = 0, byte[]? Bytes = null);
}
