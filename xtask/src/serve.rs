use crate::build::PAGE;
use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

const USUAL_PORT: u16 = 8080;

/// On loopback only. With no port given and the usual one taken, any free one.
pub fn serve(port: Option<u16>) -> Result<()> {
    let listen = |port: u16| Server::http(("127.0.0.1", port));
    let server = port
        .map_or_else(|| listen(USUAL_PORT).or_else(|_| listen(0)), listen)
        .map_err(|error| anyhow!("could not listen: {error}"))?;
    println!("Entrospect is at http://{}/ (Ctrl-C stops it)", server.server_addr());
    for request in server.incoming_requests() {
        let response = match request.url().split('?').next() {
            Some("/" | "/entrospect.html") => Response::from_data(std::fs::read(PAGE)?)
                .with_header(Header::from_bytes("Content-Type", "text/html; charset=utf-8").expect("ASCII")),
            _ => Response::from_string("Not found").with_status_code(404),
        };
        // A browser that went away needs no answer.
        _ = request.respond(response);
    }
    Ok(())
}
