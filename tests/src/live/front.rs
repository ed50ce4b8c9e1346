//! What the proxy before a wallets' node does for one client: it passes the bytes on, and says whose they are.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::{Shutdown, TcpListener, TcpStream},
    thread,
};

fn pass_on(near: TcpStream, port: u16, client: &str) -> io::Result<()> {
    let far = TcpStream::connect(("127.0.0.1", port))?;
    near.set_nodelay(true).and(far.set_nodelay(true))?;
    let (mut asked, mut first_line) = (BufReader::new(&near), String::new());
    asked.read_line(&mut first_line)?;
    (&far).write_all(format!("{first_line}X-Forwarded-For: {client}\r\n").as_bytes())?;
    thread::scope(|scope| {
        scope.spawn(|| io::copy(&mut &far, &mut &near).and(near.shutdown(Shutdown::Both)));
        io::copy(&mut asked, &mut &far).and(far.shutdown(Shutdown::Both))
    })
}

/// An address on loopback that leads to `port` there, as the client at the IP address `client`. It lasts as long as the
/// process.
pub fn front_for(client: &str, port: u16) -> String {
    let (listener, client) = (TcpListener::bind("127.0.0.1:0").expect("loopback works"), client.to_owned());
    let url = format!("ws://{}", listener.local_addr().expect("it listens"));
    thread::spawn(move || {
        for near in listener.incoming().flatten() {
            let client = client.clone();
            thread::spawn(move || pass_on(near, port, &client));
        }
    });
    url
}
