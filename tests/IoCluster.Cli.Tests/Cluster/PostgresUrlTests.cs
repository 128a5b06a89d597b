using IoCluster.Cluster.Postgres;
using IoCluster.Sweeps.Input;
using Npgsql;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class PostgresUrlTests
{
    [Theory]
    [InlineData("postgres://ann:hush@db/sweeps", "hush", "postgres://ann@db:5432/sweeps")]
    [InlineData("POSTGRESQL://ann:h%40sh%3B%22@db:6000/sweeps/", "h@sh;\"", "postgres://ann@db:6000/sweeps")]
    [InlineData("postgres://ann:h@s/h?#:1@[::1]:6000/sweeps", "h@s/h?#:1", "postgres://ann@[::1]:6000/sweeps")]
    [InlineData("postgres://db/sweeps?user=ann&password=hush", "hush", "postgres://ann@db:5432/sweeps")]
    [InlineData("postgres://ann@db", null, "postgres://ann@db:5432/ann")]
    [InlineData("postgres://ann@/sweeps?host=/run/pg", null, "postgres://ann@%2Frun%2Fpg:5432/sweeps")]
    [InlineData("postgres://ann@%2Frun%2Fpg:6000/sweeps", null, "postgres://ann@%2Frun%2Fpg:6000/sweeps")]
    public void The_password_reaches_the_connection_and_not_the_name(string text, string? password, string name)
    {
        PostgresUrl url = PostgresUrl.Parse(text);
        Assert.Equal(password, url.Connection("test").Password);
        Assert.Equal(name, url.ToString());
    }

    [Fact]
    public void The_url_that_is_shown_for_resuming_keeps_the_check_of_the_server() => Assert.Equal(
        "postgres://ann@db:5432/x?sslmode=verify-full",
        PostgresUrl.Parse("postgres://ann:hush@db/x?PASSWORD=hush&sslmode=verify-full").Repeatable);

    [Theory]
    [InlineData("db:5432:sweeps:ann:hush", "hush")]
    [InlineData("  \nwords\ndb:port:sweeps:ann:no\n#db:*:*:*:no\n*:*:*:bob:no\r\n*:*:*:*:hush\r\n*:*:*:*:no", "hush")]
    [InlineData(@"db:*:sweeps:ann:h\:u\\sh:a remark", @"h:u\sh")]
    [InlineData("db:5432:sweeps:hush\nlocalhost:*:*:*:no", null)]
    public void The_password_file_is_read_as_psql_reads_it(string lines, string? password)
    {
        using var lab = new Lab();
        lab.Write("pgpass", lines);
        PostgresUrl url =
            PostgresUrl.Parse("postgres://ann@db/sweeps", name => name == "PGPASSFILE" ? lab.In("pgpass") : null);
        Assert.Equal(password, url.Connection("test").Password);
    }

    [Fact]
    public void A_url_without_its_quotes_in_a_sweep_file_is_not_repeated() =>
        Assert.DoesNotContain("hush", Assert.Throws<InputException>(
            () => SweepFile.Parse("journal = postgres://ann:hush@db/sweeps", "big.toml", ["journal"])).Message);

    [Theory]
    [InlineData("sslmode=verify-full", null, SslMode.VerifyFull)]
    [InlineData("sslmode=require", null, SslMode.Require)]
    [InlineData("sslmode=require&sslrootcert=ca.pem", null, SslMode.VerifyCA)]
    [InlineData("sslrootcert=system", null, SslMode.VerifyFull)]
    [InlineData("", "verify-full", SslMode.VerifyFull)]
    [InlineData("sslmode=disable", "verify-full", SslMode.Disable)]
    public void The_server_is_checked_as_strictly_as_psql_would(string query, string? variable, SslMode mode)
    {
        string? Variable(string name) => name == "PGSSLMODE" ? variable : null;
        PostgresUrl url = PostgresUrl.Parse($"postgres://ann@db/x?{query}", Variable);
        Assert.Equal(mode, url.Connection("test").SslMode);
    }

    [Fact]
    public void A_tilde_is_the_home_folder_in_the_name_of_a_file_and_nowhere_else()
    {
        const string Query = "sslrootcert=~/ca.pem&sslcert=~/me.crt&sslkey=keys/~/me.key";
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        PostgresUrl url = PostgresUrl.Parse($"postgres://ann@db/x?{Query}&password=~/hush");
        NpgsqlConnectionStringBuilder settings = url.Connection("test");

        Assert.Equal(Path.Join(home, "ca.pem"), settings.RootCertificate);
        Assert.Equal(Path.Join(home, "me.crt"), settings.SslCertificate);
        Assert.Equal("keys/~/me.key", settings.SslKey);
        Assert.Equal("~/hush", settings.Password);
        Assert.EndsWith(Query, url.Repeatable);
    }

    [Theory]
    [InlineData("postgres://", "postgres://bob@lab:5433/own")]
    [InlineData("postgres://db/sweeps", "postgres://bob@db:5433/sweeps")]
    [InlineData("postgres://ann@db:6000", "postgres://ann@db:6000/own")]
    public void What_the_url_leaves_out_comes_from_the_variables_of_libpq(string text, string name)
    {
        Dictionary<string, string> variables =
            new() { ["PGHOST"] = "lab", ["PGPORT"] = "5433", ["PGUSER"] = "bob", ["PGDATABASE"] = "own" };
        Assert.Equal(name, PostgresUrl.Parse(text, variables.GetValueOrDefault).ToString());
    }

    [Theory]
    [InlineData("mysql://ann:hush@db/sweeps")]
    [InlineData("Host=db;Password=hush")]
    [InlineData("postgres://ann:hush/sweeps")]
    [InlineData("postgres://ann:hush@db:port/sweeps")]
    [InlineData("postgres://ann:hush@db:0/sweeps")]
    [InlineData("postgres://ann:hush@db/sweeps?port=70000")]
    [InlineData("postgres://ann:hush%00@db/sweeps")]
    [InlineData("postgres://ann@db/sweeps?hush")]
    [InlineData("postgres://ann@db/sweeps?sslmode=hush")]
    [InlineData("postgres://db/sweeps?password=x@hush")]
    [InlineData("postgres://ann@db:5432/sweeps?password=x@hush")]
    public void A_refusal_never_shows_the_password(string text) =>
        Assert.DoesNotContain("hush", Assert.Throws<InputException>(() => PostgresUrl.Parse(text)).ToString());
}
