using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Event;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Config;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;

namespace IoCluster.Cluster;

/// <summary>
/// Builds actor systems from the settings in <c>cluster-config/</c>, which are compiled into the program.
/// </summary>
internal static class ActorSystems
{
    public const string Name = "iocluster";

    /// <summary>What every actor system has: our serializer and no other, and no word on standard output.</summary>
    public static Config Common
    {
        get
        {
            Config common = Settings("common.conf");
            string? level = Environment.GetEnvironmentVariable("IOCLUSTER_LOG");
            bool logs = level is "debug" or "info" or "warning" or "error";
            return logs ? ConfigurationFactory.ParseString($"akka.loglevel = {level}").WithFallback(common) : common;
        }
    }

    /// <summary>The actor system of the hub and of this machine's worker. It is a cluster only if it listens.</summary>
    public static ActorSystem ForStation(Listener? listener) =>
        listener is null ? Start(Common, ActorSystemSetup.Empty) : Star.StartStation(listener);

    /// <summary>
    /// The actor system that writes one journal. Akka.Persistence.Sql keeps its database for as long as its system
    /// lives, so a queue that stays up for months gives each sweep a system of its own.
    /// </summary>
    public static ActorSystem ForJournal(Journal journal)
    {
        string tables = $"""
            akka.persistence.journal.sql.default.journal.table-name = {journal.Table}
            {StateStore.PluginId}.default.snapshot.table-name = {journal.StateTable}
            """;
        Config config = ConfigurationFactory.ParseString(tables)
            .WithFallback(Settings("journal.conf"))
            .WithFallback(Common)
            .WithFallback(SqlPersistence.DefaultConfiguration);
        return Start(config, ActorSystemSetup.Create(new DataOptionsSetup(journal.WriterOptions)));
    }

    /// <summary>A start blocks on actors that need the pool's threads, so it must not take one of them.</summary>
    public static Task<T> OnOwnThread<T>(Func<T> start) =>
        Task.Factory.StartNew(start, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static ActorSystem Start(Config config, ActorSystemSetup setup) =>
        ActorSystem.Create(Name, setup.And(BootstrapSetup.Create().WithConfig(config)));

    public static Config Settings(string file)
    {
        Stream? resource = typeof(ActorSystems).Assembly.GetManifestResourceStream(file);
        using var reader = new StreamReader(resource ?? throw new FileNotFoundException(file));
        return ConfigurationFactory.ParseString(reader.ReadToEnd());
    }

    /// <summary>Akka's own log, which IOCLUSTER_LOG turns on, goes to standard error.</summary>
    internal sealed class Logger : ReceiveActor
    {
        public Logger()
        {
            Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
            Receive<LogEvent>(entry => Console.Error.WriteLine(entry));
        }
    }
}
