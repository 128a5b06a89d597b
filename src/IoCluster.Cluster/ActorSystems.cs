using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Event;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Config;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;

namespace IoCluster.Cluster;

/// <summary>Builds actor systems from the settings in <c>cluster-config/</c>, which are compiled into the program.</summary>
internal static class ActorSystems
{
    public const string Name = "iocluster";

    /// <summary>What every actor system has: our serializer and no other, and no word on standard output.</summary>
    public static Config Common =>
        Environment.GetEnvironmentVariable("IOCLUSTER_LOG") is "debug" or "info" or "warning" or "error"
        ? ConfigurationFactory.ParseString($"akka.loglevel = {Environment.GetEnvironmentVariable("IOCLUSTER_LOG")}")
            .WithFallback(Settings("common.conf"))
        : Settings("common.conf");

    /// <summary>The actor system of a coordinator. It is a cluster only if the sweep listens.</summary>
    public static ActorSystem ForCoordinator(Journal journal, Listener? listener)
    {
        string tables = $"""
            akka.persistence.journal.sql.default.journal.table-name = {journal.Table}
            {StateStore.PluginId}.default.snapshot.table-name = {journal.StateTable}
            """;
        Config config = ConfigurationFactory.ParseString(tables)
            .WithFallback(Settings("journal.conf")).WithFallback(Common).WithFallback(SqlPersistence.DefaultConfiguration);
        var setup = ActorSystemSetup.Create(new DataOptionsSetup(journal.WriterOptions));
        return listener is null ? Start(config, setup) : Star.StartCoordinator(listener, config, setup);
    }

    public static ActorSystem Start(Config config, ActorSystemSetup setup) =>
        ActorSystem.Create(Name, setup.And(BootstrapSetup.Create().WithConfig(config)));

    public static Config Settings(string file)
    {
        using var reader = new StreamReader(
            typeof(ActorSystems).Assembly.GetManifestResourceStream(file) ?? throw new FileNotFoundException(file));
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
