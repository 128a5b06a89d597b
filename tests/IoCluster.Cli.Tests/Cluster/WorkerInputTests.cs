using System.Globalization;
using IoCluster.Cluster.Lending;
using IoCluster.Cluster.Membership;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class WorkerInputTests
{
    [Theory]
    [InlineData("90s", 90)]
    [InlineData("10m", 600)]
    [InlineData(" 10 min ", 600)]
    [InlineData("1.5H", 5400)]
    [InlineData("1h30m", 5400)]
    [InlineData("2 days", 172800)]
    public void Lengths_of_time_are_read_as_meant(string text, int seconds) =>
        Assert.Equal(TimeSpan.FromSeconds(seconds), Durations.Parse(text));

    [Theory]
    [InlineData("10")]
    [InlineData("")]
    [InlineData("-5m")]
    [InlineData("0s")]
    [InlineData("500ms")]
    [InlineData("1,5h")]
    [InlineData("99999999999999999999d")]
    public void A_length_of_time_that_is_unclear_is_refused(string text) =>
        Assert.Throws<InputException>(() => Durations.Parse(text));

    [Theory]
    [InlineData("19:00-07:00", "19:00 23:59 00:00 06:59", "07:00 12:00 18:59")]
    [InlineData("19 \u2013 7", "19:00 06:59", "07:00 18:59")]
    [InlineData("9.30-17:15", "09:30 17:14", "09:29 17:15 00:00")]
    [InlineData("18:00-24:00", "18:00 23:59", "00:00 17:59")]
    [InlineData("18:00-00:00", "18:00 23:59", "00:00 17:59")]
    [InlineData("12-13, 19-7", "12:30 03:00", "13:00 08:00")]
    [InlineData("0-24", "00:00 12:00 23:59", "")]
    public void Hours_include_their_start_and_run_through_midnight(string text, string inside, string outside)
    {
        static IEnumerable<TimeOnly> Times(string list) =>
            list.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(time => TimeOnly.Parse(time, CultureInfo.InvariantCulture));

        Hours hours = Hours.Parse(text);
        Assert.All(Times(inside), time => Assert.True(hours.Include(time)));
        Assert.All(Times(outside), time => Assert.False(hours.Include(time)));
    }

    [Theory]
    [InlineData("19:00")]
    [InlineData("7pm-7am")]
    [InlineData("25:00-07:00")]
    [InlineData("19:60-07:00")]
    [InlineData("07:00-07:00")]
    [InlineData("19-7,")]
    public void Hours_that_are_unclear_are_refused(string text) =>
        Assert.Throws<InputException>(() => Hours.Parse(text));

    [Theory]
    [InlineData("0.0.0.0:4053", "0.0.0.0", 4053)]
    [InlineData("lab7.example.org:1", "lab7.example.org", 1)]
    [InlineData("[fd00::7]:4053", "fd00::7", 4053)]
    [InlineData("[::]:0", "::", 0)]
    public void An_address_reads_back_as_it_was_typed(string text, string host, int port)
    {
        Assert.Equal(new HostPort(host, port), HostPort.Parse(text));
        Assert.Equal(text, HostPort.Parse(text).ToString());
    }

    [Theory]
    [InlineData("4053")]
    [InlineData(":4053")]
    [InlineData("lab7")]
    [InlineData("lab7:")]
    [InlineData("lab7:65536")]
    [InlineData("10.1:4053")]
    [InlineData("::1")]
    [InlineData("tcp://lab7:4053")]
    public void An_address_that_is_unclear_is_refused(string text) =>
        Assert.Throws<InputException>(() => HostPort.Parse(text));
}
